"""Whether some taxa are a group, and how another tree differs: `Audit.ask` and `Audit.compare`."""
