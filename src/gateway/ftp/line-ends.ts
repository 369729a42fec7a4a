/** Undoes TYPE A. Unix clients put CR before every LF, so a file that had CRLF arrives with CR CR LF. */
export async function* fromNetworkText(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let held = '';
  for await (const chunk of chunks) {
    const text = held + chunk.toString('latin1');
    held = text.endsWith('\r') ? '\r' : '';
    yield Buffer.from(text.slice(0, text.length - held.length).replaceAll('\r\n', '\n'), 'latin1');
  }
  if (held) yield Buffer.from(held);
}
