"""Routes."""

from django.urls import path

from tracker_site.footage import tus, views

app_name = "footage"
urlpatterns = [
    path("uploads", tus.begin, name="uploads"),
    path("uploads/<uuid:upload_id>", tus.piece, name="upload"),
    path("uploads/<uuid:upload_id>/finish", tus.finish, name="finish_upload"),
    path("videos/<uuid:video_id>/thumbnail.jpg", views.thumbnail, name="thumbnail"),
]
