// The panel's plain fields. Each names its place in the layout in `data-field`, such as "trial.length_s".

const fields = [...document.querySelectorAll("[data-field]")];
const [hasTrial, trial] = ["has-trial", "trial"].map((id) => document.getElementById(id));

/** What a control holds, or null if it is empty. */
export function valueOf(control) {
  if (control.type === "checkbox") return control.checked;
  if (!control.value.trim()) return null;
  return control.type === "number" ? control.valueAsNumber : control.value.trim();
}

export function setValue(control, value) {
  control[control.type === "checkbox" ? "checked" : "value"] = value ?? "";
}

export function showFields(layout) {
  for (const field of fields) setValue(field, field.dataset.field.split(".").reduce((part, key) => part?.[key], layout));
  hasTrial.checked = Boolean(layout.trial);
  trial.hidden = !hasTrial.checked;
}

/** An empty field is left out, and so has its default. */
export function readFields() {
  const values = { trial: {}, behaviour: {} };
  for (const field of fields) {
    const [key, group] = field.dataset.field.split(".").reverse();
    (group ? values[group] : values)[key] = valueOf(field) ?? undefined;
  }
  return { ...values, trial: hasTrial.checked ? values.trial : null };
}

hasTrial.addEventListener("change", () => (trial.hidden = !hasTrial.checked));
