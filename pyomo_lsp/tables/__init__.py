"""The importer turns a planner's tables into an instance, or into a history of demand."""
