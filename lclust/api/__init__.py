"""The public queries. What users pass becomes rows and priors here."""
