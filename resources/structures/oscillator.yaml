type: structure
format: 1
name: Bilinear oscillator, 0.5 s
kind: oscillator
period: 0.5 s
damping: 5 %                   # of critical, on the initial stiffness
yield_strength: 0.3 g          # yield force over mass; leave it out for an elastic spring
hardening: 2 %
