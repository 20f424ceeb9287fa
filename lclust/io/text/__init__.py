"""The machinery under the formats: from bytes to text, fields, labels and weights."""
