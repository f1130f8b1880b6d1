"""Who a person is after merges and withdrawals."""
