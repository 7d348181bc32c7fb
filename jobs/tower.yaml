# Made by: hone generate tower --storeys 4 --steps 40
hone: 1
title: Lattice tower, 4 storeys, pinned bracing
units: {length: m, force: kN}
materials:
  steel: {law: bilinear, E: 205000000, nu: 0.3, fy: 325000, hardening: 0.01, weight: 77}
sections:
  leg: {shape: pipe, d: 0.1143, t: 0.0045, material: steel}
  brace: {shape: angle, h: 0.09, b: 0.09, t: 0.007, material: steel}
member_defaults: {divisions: 8, ends: pinned, bow: [0.001, 0]}
nodes:
- [1, -1.6, -1.6, 0]
- [2, 1.6, -1.6, 0]
- [3, 1.6, 1.6, 0]
- [4, -1.6, 1.6, 0]
- [5, -1.45, -1.45, 3]
- [6, 1.45, -1.45, 3]
- [7, 1.45, 1.45, 3]
- [8, -1.45, 1.45, 3]
- [9, -1.3, -1.3, 6]
- [10, 1.3, -1.3, 6]
- [11, 1.3, 1.3, 6]
- [12, -1.3, 1.3, 6]
- [13, -1.15, -1.15, 9]
- [14, 1.15, -1.15, 9]
- [15, 1.15, 1.15, 9]
- [16, -1.15, 1.15, 9]
- [17, -1, -1, 12]
- [18, 1, -1, 12]
- [19, 1, 1, 12]
- [20, -1, 1, 12]
members:
- [1, 1, 5, leg, {ends: rigid}]
- [2, 5, 6, brace]
- [3, 2, 5, brace]
- [4, 4, 5, brace]
- [5, 2, 6, leg, {ends: rigid}]
- [6, 6, 7, brace]
- [7, 3, 6, brace]
- [8, 1, 6, brace]
- [9, 3, 7, leg, {ends: rigid}]
- [10, 7, 8, brace]
- [11, 4, 7, brace]
- [12, 2, 7, brace]
- [13, 4, 8, leg, {ends: rigid}]
- [14, 8, 5, brace]
- [15, 1, 8, brace]
- [16, 3, 8, brace]
- [17, 6, 8, brace]
- [18, 5, 9, leg, {ends: rigid}]
- [19, 9, 10, brace]
- [20, 6, 9, brace]
- [21, 8, 9, brace]
- [22, 6, 10, leg, {ends: rigid}]
- [23, 10, 11, brace]
- [24, 7, 10, brace]
- [25, 5, 10, brace]
- [26, 7, 11, leg, {ends: rigid}]
- [27, 11, 12, brace]
- [28, 8, 11, brace]
- [29, 6, 11, brace]
- [30, 8, 12, leg, {ends: rigid}]
- [31, 12, 9, brace]
- [32, 5, 12, brace]
- [33, 7, 12, brace]
- [34, 11, 9, brace]
- [35, 9, 13, leg, {ends: rigid}]
- [36, 13, 14, brace]
- [37, 10, 13, brace]
- [38, 12, 13, brace]
- [39, 10, 14, leg, {ends: rigid}]
- [40, 14, 15, brace]
- [41, 11, 14, brace]
- [42, 9, 14, brace]
- [43, 11, 15, leg, {ends: rigid}]
- [44, 15, 16, brace]
- [45, 12, 15, brace]
- [46, 10, 15, brace]
- [47, 12, 16, leg, {ends: rigid}]
- [48, 16, 13, brace]
- [49, 9, 16, brace]
- [50, 11, 16, brace]
- [51, 16, 14, brace]
- [52, 13, 17, leg, {ends: rigid}]
- [53, 17, 18, brace]
- [54, 14, 17, brace]
- [55, 16, 17, brace]
- [56, 14, 18, leg, {ends: rigid}]
- [57, 18, 19, brace]
- [58, 15, 18, brace]
- [59, 13, 18, brace]
- [60, 15, 19, leg, {ends: rigid}]
- [61, 19, 20, brace]
- [62, 16, 19, brace]
- [63, 14, 19, brace]
- [64, 16, 20, leg, {ends: rigid}]
- [65, 20, 17, brace]
- [66, 13, 20, brace]
- [67, 15, 20, brace]
- [68, 17, 19, brace]
supports:
- {nodes: {z: 0}, fix: all}
loads:
  dead:
  - {self_weight: [0, 0, -1]}
  wind:
  - {nodes: {z: [3, 12]}, fx: 1, fy: 0.2}
analyses:
- name: a
  type: nonlinear
  load: wind
  constant: dead
  control: displacement
  node: 17
  dof: ux
  to: 0.2
  steps: 40
  watch: [17.ux]
