import { debounce, groupBy, sortBy } from 'lodash-es';

const stock = [
  { kind: 'nut', size: 8 },
  { kind: 'bolt', size: 6 },
  { kind: 'nut', size: 4 },
];
console.log(JSON.stringify(groupBy(sortBy(stock, 'size'), 'kind')), typeof debounce(() => {}, 50).cancel);
