"""The Celery application."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tracker_site.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # they would load every page's code into each worker
app = Celery("unbraid")
app.config_from_object("django.conf:settings", namespace="CELERY")
