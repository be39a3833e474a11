"""Many runs: plan, execute, store, summarise."""
