"""ME-Messsysteme GSV-8 and GSV-6 strain-gauge amplifiers."""
