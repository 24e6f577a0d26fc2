"""Transactions that the server ends if their process freezes, since their locks would hold up the rest."""

from typing import Any

from django.db.backends.postgresql import base


class DatabaseWrapper(base.DatabaseWrapper):
    """Sets the limit in each transaction: a pooler refuses start-up options, and shares sessions."""

    def set_autocommit(self, autocommit: bool, *arguments: Any, **options: Any) -> None:
        super().set_autocommit(autocommit, *arguments, **options)
        if not autocommit:
            try:
                with self.wrap_database_errors:
                    self.connection.execute("SET LOCAL idle_in_transaction_session_timeout = '60s'")
            except Exception:
                self.close()  # no block has begun that would turn autocommit on again
                raise
