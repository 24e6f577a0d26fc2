from tests.site.routes.form import EDIT, VIEW, Route

ANSWER = {"check": 0, "number": 0, "answer": 1}

ROUTES = [
    Route("runs:verdict", VIEW),
    Route("runs:follow_advice", EDIT, "POST", args={"number": 0}),
    Route("measures:spot_check", VIEW),
    Route("measures:spot_begin", EDIT, "POST"),
    Route("measures:spot_question", EDIT),
    Route("measures:spot_answer", EDIT, "POST", data=ANSWER),
    Route("api:get_spot_check", VIEW),
    Route("api:begin_spot_check", EDIT, "POST"),
    Route("api:answer_spot_check", EDIT, "POST", json=ANSWER),
]
