"""The graph and its assembly, labels, seeds, results, errors and the wording of messages."""
