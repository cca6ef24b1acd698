import * as d3 from 'd3';

const x = d3.scaleLinear([0, 10], [0, 400]);
console.log(
  d3
    .line()
    .x(([day]) => x(day))
    .curve(d3.curveStep)([
    [0, 3],
    [5, 9],
    [10, 4],
  ]),
  x.ticks(3).map(d3.format('.1f')).join(' '),
);
