"""The working shared by the methods that replace s by a function of z."""
