"""What the kinds that give a failure probability share: units, correlation and the bound."""
