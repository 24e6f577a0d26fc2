"""The Celery application."""

from celery import Celery
from celery.loaders.app import AppLoader
from django.conf import settings

# Given a name to import, and in its fix-up for Django, Celery puts the current folder on the import path.
app = Celery("unbraid", loader=AppLoader, fixups=[])
app.config_from_object(settings, namespace="CELERY")
