"""The site, which the heat stage and the supply stage both read: its clock, needs and feed water."""
