from tests.site.routes.form import EDIT, SIGNED_IN, VIEW, Route

ROUTES = [
    Route("api:get_outlook", VIEW),
    Route("runs:sample", EDIT, "POST", on="current"),
    Route("runs:models", SIGNED_IN),
    Route("runs:models", SIGNED_IN, "POST"),
    Route("runs:progress", VIEW),
    Route("runs:cancel", EDIT, "POST"),
    Route("runs:retry", EDIT, "POST"),
    Route("runs:choose", EDIT, "POST"),
]
