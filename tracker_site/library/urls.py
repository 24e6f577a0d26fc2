from django.urls import path
from django.views.generic import TemplateView

app_name = "library"
urlpatterns = [
    path("", TemplateView.as_view(template_name="base.html"), name="home"),
    path("videos/<uuid:video_id>/", TemplateView.as_view(template_name="base.html"), name="video"),
    path("shared/", TemplateView.as_view(template_name="base.html"), name="shared"),
]
