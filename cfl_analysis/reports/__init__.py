"""Reports render facts that were found elsewhere. They decide nothing."""
