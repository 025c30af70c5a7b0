/** Like `Promise.all` over `map`, with at most `width` at work, so that thousands of items cost no more memory. */
export async function forEachAsync<T>(
  items: Iterable<T>,
  width: number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const queue = [...items].reverse();
  const worker = async () => {
    for (let item; (item = queue.pop()) !== undefined;) await work(item);
  };
  await Promise.all(Array.from({ length: Math.min(width, queue.length) }, worker));
}
