"""Real ONNX graphs whose answers can be worked out by hand."""

import numpy as np
import onnx
from onnx import helper, numpy_helper

SIDE = 160


def saved(path, nodes, inputs, outputs, constants, metadata=None):
    def described(name, shape=None, kind=np.float32):
        return helper.make_tensor_value_info(name, helper.np_dtype_to_tensor_dtype(np.dtype(kind)), shape)

    graph = helper.make_graph(
        nodes,
        "toy",
        [described(*each) for each in inputs],
        [described(*each) for each in outputs],
        [numpy_helper.from_array(value, name) for name, value in constants.items()],
    )
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    helper.set_model_props(model, metadata or {})
    path.parent.mkdir(parents=True, exist_ok=True)
    onnx.save(model, path)
    return path


def answering(path, answers, metadata=None, inputs=(("images", [1, 3, 64, 64]),)):
    """A graph that gives the same outputs, each with a batch axis added, for any picture."""
    values = {name: np.asarray(value, np.float32)[None] for name, value in answers.items()}
    nodes = [helper.make_node("Identity", [f"{name}_value"], [name]) for name in values]
    constants = {f"{name}_value": value for name, value in values.items()}
    return saved(path, nodes, inputs, [(name,) for name in values], constants, metadata)


def colour_finder(path, names=("person", "car", "bus")):
    """A detector in Ultralytics' form. It bounds all that is red, all that is green and all that is blue."""
    places = np.stack(np.meshgrid(np.arange(SIDE), np.arange(SIDE))).astype(np.float32)
    constants = {
        "x": places[0],
        "y": places[1],
        "label": np.float32([[[0], [1], [2]]]),
        "axis": np.array([2]),
    }
    constants |= {name: np.float32(n) for name, n in {"lead": 0.2, "one": 1, "far": 999, "sure": 0.9}.items()}

    def extreme(kind, source, name):
        return [
            helper.make_node(kind, [source], [f"{name}_flat"], axes=[2, 3], keepdims=0),
            helper.make_node("Unsqueeze", [f"{name}_flat", "axis"], [name]),
        ]

    nodes = [
        helper.make_node("ReduceMean", ["images"], ["grey"], axes=[1]),
        helper.make_node("Sub", ["images", "grey"], ["tint"]),
        helper.make_node("Greater", ["tint", "lead"], ["is_tinted"]),
        helper.make_node("Cast", ["is_tinted"], ["mask"], to=onnx.TensorProto.FLOAT),
        helper.make_node("Mul", ["mask", "sure"], ["scores"]),
        *extreme("ReduceMax", "scores", "score"),
    ]
    for axis in "xy":
        nodes += [
            helper.make_node("Where", ["is_tinted", axis, "far"], [f"{axis}_or_far"]),
            helper.make_node("Add", [axis, "one"], [f"{axis}_end"]),
            helper.make_node("Mul", ["mask", f"{axis}_end"], [f"{axis}_or_0"]),
            *extreme("ReduceMin", f"{axis}_or_far", f"{axis}0"),
            *extreme("ReduceMax", f"{axis}_or_0", f"{axis}1"),
        ]
    nodes.append(helper.make_node("Concat", ["x0", "y0", "x1", "y1", "score", "label"], ["output0"], axis=2))
    metadata = {"names": repr(dict(enumerate(names))), "stride": "32", "end2end": "True"}
    return saved(path, nodes, [("images", [1, 3, SIDE, SIDE])], [("output0",)], constants, metadata)
