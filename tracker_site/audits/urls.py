"""Routes."""

from django.urls import path

from tracker_site.audits import views

app_name = "audits"
urlpatterns = [
    path("runs/<uuid:run_id>/verdict/", views.verdict, name="verdict"),
    path("runs/<uuid:run_id>/verdict/advice/", views.follow_advice, name="follow_advice"),
    path("runs/<uuid:run_id>/spot-check/", views.spot_check, name="spot_check"),
    path("runs/<uuid:run_id>/spot-check/begin/", views.begin, name="begin"),
    path("runs/<uuid:run_id>/spot-check/question/", views.question, name="question"),
    path("runs/<uuid:run_id>/spot-check/answer/", views.answer, name="answer"),
]
