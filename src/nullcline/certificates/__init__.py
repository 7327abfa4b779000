"""The long run: proofs of bounds, persistence, no cycles and global stability, or witnesses."""
