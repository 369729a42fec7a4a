import { notifications } from '@mantine/notifications';
import type { UseMutationResult } from '@tanstack/react-query';
import type { CatalogAnswer } from '../../batch/terminal-info.schema.js';
import type { ExtractCommand, ExtractionView } from '../../entries/extraction.schema.js';
import type { Fault } from '../../platform/errors.js';
import { api, ApiError, call } from '../kit/api.js';
import { confirm } from '../kit/confirm.js';
import { formatBytes, formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { saveFile } from '../kit/save-file.js';
import { useUser } from '../kit/session.js';
import { newCommandId } from './command-id.js';
import { keepingPageOpen } from './unfinished.js';

const SECONDS_BEFORE_ASKING_AGAIN = [0, 1, 2, 4, 8];

const cutShort = (): ApiError =>
  new ApiError(
    'unreachable',
    t('受信が途中で切れました。ファイルは未受信のままです。', 'The download broke off. The entries stay as they were.'),
  );

async function readAll(path: string, onProgress: (bytes: number) => void): Promise<Blob | undefined> {
  let bytes = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      onProgress((bytes += chunk.length));
      stream.enqueue(chunk);
    },
  });
  const { body } = await call('GET', `${path}/content`);
  return new Response(body!.pipeThrough(counter)).blob().catch(() => undefined);
}

interface Target {
  name: string;
  /** The catalog erases what has been output, so it cannot be downloaded again. */
  lastChance?: boolean;
}

/** A page is not told whether the browser has saved a file. */
async function askIfSaved(name: string): Promise<void> {
  const saved = await confirm({
    title: t(`${name} を保存できましたか`, `Is ${name} saved?`),
    message: t(
      '受信が済むとホストから抹消され、再受信できません。保存先にファイルがあることを確かめてください。',
      'The host erases it once it is taken, and it cannot be downloaded again. Check that you have the file.',
    ),
    action: t('保存できた', 'It is saved'),
  });
  if (!saved)
    throw new ApiError(
      'conflict',
      t(
        '未受信のままにしました。保存されたファイルがあれば捨ててください。',
        'It stays as it was. Discard any saved copy.',
      ),
    );
}

/** Completing can be repeated, and an entry left pending would be downloaded a second time. */
async function complete(path: string): Promise<ExtractionView> {
  for (let tries = 0; ; tries++) {
    try {
      return await api.post<ExtractionView>(`${path}/complete`);
    } catch (error) {
      const seconds = SECONDS_BEFORE_ASKING_AGAIN[tries];
      if (seconds === undefined || (error as ApiError).fault !== 'unreachable') throw error;
      await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    }
  }
}

/** As `zashiki download` does it: the entries become done only after the browser holds every byte that the host wrote. */
async function download(
  command: ExtractCommand,
  { name, lastChance }: Target,
  onProgress: (bytes: number) => void,
): Promise<ExtractionView> {
  const id = newCommandId();
  const path = `extractions/${id}`;
  const begun = await call('POST', 'extractions', { body: command, headers: { 'idempotency-key': id } });
  const taken = (await begun.json()) as ExtractionView;
  if (taken.state === 'blocked')
    throw new ApiError(
      'conflict',
      t(
        '別の転送が出力中です。終わってからやり直してください。',
        'Another output holds it. Try again when that has ended.',
      ),
    );
  const renew = (): Promise<ExtractionView> => api.post(`${path}/renew`);
  const beatMs = (taken.leaseSeconds * 1000) / 4;
  let renewedAt = Date.now();
  const beat = (): void => {
    renewedAt = Date.now();
    void renew().catch(() => undefined);
  };
  const heartbeat = setInterval(beat, beatMs);
  try {
    if (taken.entries.length === 0) return await api.delete(path);
    const content = await readAll(path, (bytes) => {
      // The timers of a hidden tab run only once a minute.
      if (Date.now() - renewedAt > 2 * beatMs) beat();
      onProgress(bytes);
    });
    const { state, outcome } = await renew();
    if (outcome?.error) throw new ApiError(outcome.error.fault as Fault, outcome.error.message);
    if (state !== 'open' || !content || content.size !== outcome?.bytes) throw cutShort();
    saveFile(name, new Blob([content], { type: 'application/octet-stream' }));
    if (lastChance) await askIfSaved(name);
  } catch (error) {
    await api.delete(path).catch(() => undefined);
    throw error;
  } finally {
    clearInterval(heartbeat);
  }
  return complete(path).catch((error: ApiError) => {
    const advice = t(
      'ファイルは保存しましたが、受信済にできたか不明です。二重に取り込まないでください。',
      'The file is saved, but may not be marked done. Do not import it twice.',
    );
    throw new ApiError(error.fault, `${advice} ${error.message}`);
  });
}

/** The catalog's DSNM, where a run of `?` asks for something unique. */
async function targetAtTerminal({ fileId, entryId, destination, origin, reportForm }: ExtractCommand): Promise<Target> {
  const { path, params } = await api.get<CatalogAnswer>('me/catalog', {
    direction: 'deliver',
    fileId,
    entryId,
    destination,
    origin,
  });
  const name = path.split('/').at(-1)!.replace(/\?+/, formatTime(Date.now()).replace(/\D/g, ''));
  return {
    name: reportForm === 'pdf' ? name.replace(/(\.[^.]*)?$/, '.pdf') : name,
    lastChance: params.afterwards === 'erased',
  };
}

export async function downloadWithProgress(command: ExtractCommand, atTerminal: boolean): Promise<ExtractionView> {
  const target = atTerminal
    ? await targetAtTerminal(command)
    : { name: `${command.entryId}.${command.reportForm === 'pdf' ? 'pdf' : 'dat'}` };
  const shown = {
    id: newCommandId(),
    loading: true,
    autoClose: false,
    withCloseButton: false,
    role: 'status',
  } as const;
  const title = t(`${target.name} を受信中`, `Downloading ${target.name}`);
  let bytes = 0;
  notifications.show({ ...shown, title, message: '' });
  const ticker = setInterval(() => notifications.update({ ...shown, title, message: formatBytes(bytes) }), 300);
  try {
    return await keepingPageOpen(() => download(command, target, (read) => (bytes = read)));
  } finally {
    clearInterval(ticker);
    notifications.hide(shown.id);
  }
}

export function describeDownload({ entries, outcome }: ExtractionView): string {
  if (entries.length === 0) return t('未受信のファイルはありません', 'There is nothing to download');
  return [t(`${entries.length} 件を受信しました`, `Downloaded ${entries.length}`), ...(outcome?.notes ?? [])].join(' ');
}

export function useDownload(): UseMutationResult<ExtractionView, Error, ExtractCommand> {
  const { role } = useUser();
  return useAction((command: ExtractCommand) => downloadWithProgress(command, role === 'terminal'), {
    done: describeDownload,
  });
}
