"""Planning again: from the previous plan, and from the service delivered so far."""
