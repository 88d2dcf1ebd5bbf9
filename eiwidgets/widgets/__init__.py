"""The widgets. They hold no science: whatever one draws comes from a public function."""
