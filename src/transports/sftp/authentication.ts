import ssh2, { type AnyAuthMethod, type ParsedKey, type Prompt } from 'ssh2';
import { quoted, serverText, SettingError } from '../failures.js';
import type { Endpoint } from '../transport.js';

/** Chooses each login attempt. A password is offered once, since servers lock an account after a few wrong ones. */
export class Authentication {
  private readonly key: ParsedKey | undefined;
  private readonly tried = new Set<string>();
  private offered: string[] = [];
  private answered = false;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly giveUp: (error: SettingError) => void,
  ) {
    this.key = readKey(endpoint);
  }

  /** `offered` is the server's list of methods that can continue: null at first, and empty on careless servers. */
  next(offered: string[] | null): AnyAuthMethod | undefined {
    const { user: username, password } = this.endpoint;
    if (offered === null) return { type: 'none', username };
    this.offered = offered.filter((method) => method !== '');
    if (this.key && this.take('publickey')) return { type: 'publickey', username, key: this.key };
    if (password !== undefined) {
      if (!this.answered && this.take('password')) return { type: 'password', username, password };
      const passwordWasWrong = this.tried.has('password') && this.offered.includes('password');
      if (!passwordWasWrong && this.take('keyboard-interactive')) {
        return {
          type: 'keyboard-interactive',
          username,
          prompt: (_name, _instructions, _language, prompts, finish) => this.answer(prompts, password, finish),
        };
      }
    }
    this.giveUp(this.refusal());
    return undefined;
  }

  private take(method: string): boolean {
    if (this.tried.has(method) || (this.offered.length > 0 && !this.offered.includes(method))) return false;
    this.tried.add(method);
    return true;
  }

  private answer(prompts: Prompt[], password: string, finish: (answers: string[]) => void): void {
    const hidden = prompts.filter((prompt) => !prompt.echo).length;
    // A second secret is a repeat after a wrong password, a one-time code or a new password: we have none of them.
    if (hidden > (this.answered ? 0 : 1)) return this.giveUp(this.refusal());
    // Some appliances ask for the password with echo on.
    const onlyPassword = prompts.length === 1 && /pass|パスワード/i.test(prompts[0]?.prompt ?? '');
    if (onlyPassword && this.answered) return this.giveUp(this.refusal());
    this.answered ||= hidden > 0 || onlyPassword;
    finish(prompts.map((prompt) => (prompt.echo && !onlyPassword ? this.endpoint.user : password)));
  }

  private refusal(): SettingError {
    const methods = serverText(this.endpoint, this.offered.join(', '));
    const detail = `the login of ${quoted(this.endpoint.user)} was refused${methods && ` (the server takes ${methods})`}`;
    const usable = this.offered.length > 0 ? this.offered : ['publickey', 'password'];
    const settings = [
      ...(usable.some((method) => method === 'password' || method === 'keyboard-interactive') ? ['`password`'] : []),
      ...(usable.includes('publickey') ? ['`privateKeyFile`'] : []),
    ];
    const remedy = `check \`user\`${settings.length > 0 ? ` and ${settings.join(' or ')}` : ''}`;
    return new SettingError(this.endpoint, 'login', detail, remedy);
  }
}

function readKey(endpoint: Endpoint): ParsedKey | undefined {
  if (endpoint.privateKey === undefined) return undefined;
  let key: ParsedKey | Error | undefined;
  try {
    key = ssh2.utils.parseKey(endpoint.privateKey, endpoint.passphrase);
  } catch {
    // Reported below, without the library's words: they could quote the key.
  }
  if (key && !(key instanceof Error) && key.isPrivateKey()) return key;
  const remedy =
    'check that `privateKeyFile` is a private key in OpenSSH or traditional PEM form, and its `passphrase`';
  throw new SettingError(endpoint, 'login', 'the private key cannot be read', remedy);
}
