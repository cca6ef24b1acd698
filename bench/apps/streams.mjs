import { filter, from, map, scan } from 'rxjs';

from([1, 2, 3, 4])
  .pipe(
    filter((n) => n % 2 === 0),
    map((n) => n * n),
    scan((sum, n) => sum + n, 0),
  )
  .subscribe(console.log);
