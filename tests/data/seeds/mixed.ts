! Mixed-mode impedances of a pair and one more wire, with illustrative values
[Version] 2.1
# MHz Z RI R 50
[Number of Ports] 3
[Number of Frequencies] 2
[Reference] 50 50
75
[Matrix Format] Lower
[Mixed-Mode Order] D1,2 C1,2 S3
[Network Data]
1.5 110 4
    2 0.5 30 1
    0.25 0 3 0.5 70 2
2.5 108 3
    2 0.75 29 1
    0.25 0 3 0.75 71 2
[End]
