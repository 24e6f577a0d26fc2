"""The Celery application."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tracker_site.settings")
app = Celery("unbraid")
app.config_from_object("django.conf:settings", namespace="CELERY")
