export class Sum {
  readonly total: number;

  constructor(...parts: number[]) {
    this.total = parts.reduce((sum, part) => sum + part, 0);
  }
}
