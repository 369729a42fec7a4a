import type { Reply } from './reply.js';
import type { Handler } from './session.js';

const MAX_FAILED_LOGINS = 3;
const FEATURES = [
  ...['AUTH TLS', 'PBSZ', 'PROT', 'UTF8', 'EPSV', 'EPRT', 'PASV', 'REST STREAM'],
  ...['SIZE', 'MDTM', 'MFMT', 'MLST type*;size*;modify*;', 'TVFS'],
];
const TLS_FIRST: Reply = [503, 'Send AUTH TLS first.'];

/** The commands that need no login. */
export const LOGIN_COMMANDS: Record<string, Handler> = {
  AUTH: ({ control, visit, secureContext }, mechanism) => {
    if (control.secure || visit.loggedIn) return [503, 'AUTH comes once, before the login.'];
    if (!/^(TLS|TLS-C|SSL)$/i.test(mechanism)) return [504, 'Use AUTH TLS.'];
    control.startTls(secureContext);
    return undefined;
  },
  PBSZ: ({ control }) => (control.secure ? [200, 'PBSZ=0'] : TLS_FIRST),
  PROT: (session, level) => {
    if (!session.control.secure) return TLS_FIRST;
    if (!/^[PC]$/i.test(level)) return [536, 'Use PROT P.'];
    const wanted = level.toUpperCase() === 'P';
    if (!wanted && !session.context.gateway.plainFtp) return [534, 'Data must be encrypted. Use PROT P.'];
    session.protectData = wanted;
    return [200, 'Protection level set.'];
  },
  USER: (session, name) => {
    if (session.visit.loggedIn) return [503, 'Already logged in. Connect again for another user.'];
    // Refused here, so that the password is never sent in the clear.
    if (!session.control.secure && !session.context.gateway.plainFtp)
      return [530, 'Plain FTP is off. Use explicit FTPS (AUTH TLS), or set ZASHIKI_FTP_PLAIN=on on the host.'];
    session.userName = name;
    return [331, 'Send the password.'];
  },
  PASS: async (session, password) => {
    const { userName: name, visit, context } = session;
    if (name === undefined) return [503, 'Send USER first.'];
    session.userName = undefined;
    const principal = await context.logins.byPassword({ name, address: visit.address, road: 'ftp' }, password);
    if (principal) {
      visit.logIn(principal);
      return [230, 'Logged in.'];
    }
    session.control.reply(530, 'Login refused. Check the name and password; the audit log has the reason.');
    if (++session.failedLogins >= MAX_FAILED_LOGINS) await session.control.hangUp();
    return undefined;
  },
  FEAT: () => [211, 'Features', FEATURES],
  OPTS: (_, option) => (/^(UTF-?8|MLST)\b/i.test(option) ? [200, 'OK'] : [501, 'The host has no such option.']),
  SYST: () => [215, 'UNIX Type: L8'],
  HELP: () => [214, 'Upload to /send/<FLID>/. Download from /receive/<FLID>/.'],
  NOOP: () => [200, 'OK'],
  QUIT: async ({ control }) => {
    control.reply(221, 'Goodbye.');
    await control.hangUp();
    return undefined;
  },
};
