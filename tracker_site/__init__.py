"""The Unbraid web site: a Django project with Celery workers."""
