from django.urls import path

from tracker_site.sharing.views import comments, grants

app_name = "sharing"
urlpatterns = [
    path("runs/<uuid:run_id>/share/", grants.share_tab, name="run"),
    path("runs/<uuid:run_id>/shares", grants.add_share, name="add_share"),
    path("runs/<uuid:run_id>/links", grants.add_link, name="add_link"),
    path("shares/<uuid:share_id>/end", grants.end_share, name="end_share"),
    path("links/<uuid:link_id>/revoke", grants.revoke_link, name="revoke_link"),
    path("s/<slug:key>", grants.follow, name="follow"),
    path("runs/<uuid:run_id>/comments", comments.comments, name="comments"),
    path("runs/<uuid:run_id>/comments/<uuid:comment_id>/delete", comments.delete, name="delete_comment"),
]
