"""Alembic's entry point, which it runs as a script inside the transaction that `migrate.py` began."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
