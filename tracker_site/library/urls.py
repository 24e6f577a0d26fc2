from django.urls import path

from tracker_site.library.views import batches, lists, retention, video

app_name = "library"
urlpatterns = [
    path("", lists.home, name="home"),
    path("shared/", lists.shared, name="shared"),
    path("uploads/<uuid:upload_id>/discard", lists.discard_upload, name="discard_upload"),
    path("videos/add", batches.upload, name="upload"),
    path("videos/take-back", batches.take_back, name="take_back"),
    path("videos/track", batches.track, name="track"),
    path("videos/tag", batches.tag, name="tag"),
    path("videos/delete", batches.delete, name="delete"),
    path("videos/delete-pictures", retention.delete_pictures, name="delete_pictures"),
    path("teams/<uuid:team_id>/keep-pictures", retention.keep_pictures, name="keep_pictures"),
    path("videos/<uuid:video_id>/", video.video_page, name="video"),
    path("videos/<uuid:video_id>/describe", video.describe, name="describe"),
    path("videos/<uuid:video_id>/detections", video.add_detections, name="add_detections"),
    path("videos/<uuid:video_id>/files/<int:position>", video.original, name="original"),
    path("runs/<uuid:run_id>/rename", video.rename_run, name="rename_run"),
    path("runs/<uuid:run_id>/delete", video.delete_run, name="delete_run"),
]
