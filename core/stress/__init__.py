"""Bad times: the dated crises and their replay, sudden shocks, and what one year could bring."""
