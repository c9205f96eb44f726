"""How work is run: tasks on threads or executors, progress, and files on disk."""
