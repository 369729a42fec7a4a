import { Alert, Center, Loader } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Fault } from '../../platform/errors.js';
import { inJapanese } from '../words/japanese.js';
import { ApiError } from './api.js';
import { HostText } from './host-text.js';
import { t } from './i18n.js';

const HEADLINES: Record<Fault, string> = {
  usage: t('入力内容を確認してください', 'Check what you entered'),
  'not-found': t('見つかりません', 'Not found'),
  conflict: t('現在の状態では実行できません', 'Not possible in the present state'),
  data: t('ファイルの内容に問題があります', "The file's content is wrong"),
  'no-space': t('ホストのディスクに空きがありません', "The host's disk is full"),
  unauthorized: t('ログインし直してください', 'Log in again'),
  forbidden: t('この操作の権限がありません', 'You may not do this'),
  unreachable: t('接続できません', 'No connection. Check whether it took effect before you try again'),
  failed: t('処理に失敗しました', 'It failed'),
};

const faultOf = (error: Error): Fault => (error instanceof ApiError ? error.fault : 'failed');

export const headlineOf = (error: Error): string => HEADLINES[faultOf(error)];

/** The host speaks English. In Japanese, its words follow as the detail. */
export function explanationOf(error: Error): ReactNode {
  const japanese = t(inJapanese(faultOf(error), error.message), undefined);
  return japanese ? (
    <HostText plain japanese={japanese}>
      {error.message}
    </HostText>
  ) : (
    error.message
  );
}

/** Shows nothing without an error. */
export function Failure({ error }: { error: Error | null | undefined }): ReactNode {
  if (!error) return null;
  return (
    <Alert color="red" icon={<CircleAlert />} title={headlineOf(error)}>
      {explanationOf(error)}
    </Alert>
  );
}

export function Loading(): ReactNode {
  return (
    <Center p="xl" role="status" aria-busy aria-label={t('読み込み中', 'Loading')}>
      <Loader size="sm" />
    </Center>
  );
}

/** The data of a query, once it is there. Data that could not be renewed stays, under the error. */
export function Loaded<T>({
  query,
  children,
}: {
  query: UseQueryResult<T>;
  children: (data: T) => ReactNode;
}): ReactNode {
  return (
    <>
      <Failure error={query.error} />
      {query.data !== undefined ? children(query.data) : !query.error && <Loading />}
    </>
  );
}
