import { Injectable } from '@nestjs/common';
import type { Subscriber } from '../directory/directory.entity.js';
import { deviceFolders } from '../directory/drives.js';
import { getTerminal } from '../directory/lookup.js';
import { Seat } from '../directory/seat.js';
import { textStyleOf, typeOf } from '../directory/terminal.schema.js';
import { planDownload } from '../entries/download-plan.js';
import { Database, type Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { Principal } from '../platform/principal.js';
import { remotePathOf } from '../queue/obstacles.js';
import type { CatalogAnswer, CatalogQuery, TerminalInfo, WhoAmI } from './terminal-info.schema.js';
import { planUpload } from './upload.service.js';

async function infoOf(tx: Tx, principal: Principal): Promise<TerminalInfo> {
  const { terminal, subscribers } = await Seat.of(tx, principal);
  const { id, name = null, rights = [] } = terminal.definition;
  const [subscriber, ...sharedWith] = subscribers.map((row: Subscriber) => ({ ...row, rights: row.rights ?? [] }));
  return {
    id,
    name,
    type: typeOf(terminal.definition),
    ...textStyleOf(terminal.definition),
    rights,
    subscriber: subscriber!,
    sharedWith,
  };
}

/** What programs ask about a terminal: the manual's AZS_KSGET, and the catalog as it applies there. */
@Injectable()
export class TerminalInfoService {
  constructor(private readonly database: Database) {}

  whoAmI(principal: Principal): Promise<WhoAmI> {
    const { name, role, rights = [] } = principal;
    return this.database.transaction(async (tx) => ({
      name,
      role,
      rights,
      terminal: principal.terminal ? await infoOf(tx, principal) : null,
    }));
  }

  lookUp(terminal: string, principal: Principal): Promise<TerminalInfo> {
    if ((principal.terminal ?? terminal) !== terminal)
      throw new ZashikiError('forbidden', `This token can look up only its own terminal, ${principal.terminal}.`);
    return this.database.transaction((tx) => infoOf(tx, { ...principal, terminal }));
  }

  catalog({ direction, ...command }: CatalogQuery, principal: Principal): Promise<CatalogAnswer> {
    return this.database.transaction(async (tx) => {
      const { params, ...plan } =
        direction === 'deliver' ? await planDownload(tx, principal, command) : await planUpload(tx, principal, command);
      const fileId = 'selection' in plan ? plan.selection.fileId! : plan.key.fileId;
      const folders = await deviceFolders(tx, await getTerminal(tx, principal.terminal!), params.device);
      return { fileId, path: remotePathOf(folders, fileId, params), params };
    });
  }
}
