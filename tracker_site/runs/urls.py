"""Routes."""

from django.urls import path

from tracker_site.runs import views

app_name = "runs"
urlpatterns = [
    path("sample", views.sample, name="sample"),
    path("models", views.models, name="models"),
    path("runs/<uuid:run_id>/progress", views.progress, name="progress"),
    path("runs/<uuid:run_id>/cancel", views.cancel, name="cancel"),
    path("runs/<uuid:run_id>/retry", views.retry, name="retry"),
    path("runs/<uuid:run_id>/choose", views.choose, name="choose"),
    path("runs/<uuid:run_id>/verdict", views.verdict, name="verdict"),
    path("runs/<uuid:run_id>/verdict/<int:number>", views.follow_advice, name="follow_advice"),
]
