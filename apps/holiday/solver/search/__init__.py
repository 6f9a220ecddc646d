"""The methods that find plans and bounds."""
