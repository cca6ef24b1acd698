import { Sum } from './sum';

console.log(`${process.env.STAGE} ${new Sum(1, 2, 3).total}`);
