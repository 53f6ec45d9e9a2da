"""From a logger's file to the samples of one stop."""
