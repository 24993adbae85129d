"""Link scores, the removal loop, and the planners that go beyond the paper."""
