"""The four charts of the Design page. The browser draws them, from the shapes of `analysis.explain.board`."""
