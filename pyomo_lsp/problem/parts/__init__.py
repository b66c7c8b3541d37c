"""The typed way to build an instance: items, routes, resources, stores and the service promise."""
