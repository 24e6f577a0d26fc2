from django.urls import path

from tracker_site.preparation import views

app_name = "preparation"
urlpatterns = [
    path("videos/<uuid:video_id>/setup/", views.setup, name="setup"),
    path("videos/<uuid:video_id>/setup/detect", views.detect, name="detect"),
    path("videos/<uuid:video_id>/setup/times", views.times, name="times"),
    path("videos/<uuid:video_id>/setup/frames/<int:number>.jpg", views.frame, name="frame"),
    path(
        "videos/<uuid:video_id>/setup/backgrounds/<uuid:survey_id>.jpg", views.background, name="background"
    ),
    path("presets/<uuid:preset_id>/delete", views.delete_preset, name="delete_preset"),
]
