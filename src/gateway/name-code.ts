import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/** Names are UTF-8, but Windows' ftp.exe and older tools send CP932. A client is answered as it last spoke. */
export class NameCode {
  private legacy = false;

  decode(bytes: Buffer): string {
    if (bytes.some((byte) => byte >= 0x80)) this.legacy = !isUtf8(bytes);
    return this.legacy ? iconv.decode(bytes, 'cp932') : bytes.toString();
  }

  encode(text: string): Buffer {
    return this.legacy ? iconv.encode(text, 'cp932') : Buffer.from(text);
  }
}
