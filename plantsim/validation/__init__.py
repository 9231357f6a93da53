"""Published and measured cases, run through the real models."""
