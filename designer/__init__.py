"""Designing a study in the browser. It rehearses and checks models, so it sits above scoring."""
