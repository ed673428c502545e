"""What healthy gait looks like: published norms, and a lab's own."""
