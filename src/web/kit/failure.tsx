import { Alert, Center, Loader } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Fault } from '../../platform/errors.js';
import { ApiError } from './api.js';
import { t } from './i18n.js';

const HEADLINES: Record<Fault, string> = {
  usage: t('入力内容を確認してください', 'Check what you entered'),
  'not-found': t('見つかりません', 'Not found'),
  conflict: t('現在の状態では実行できません', 'Not possible in the present state'),
  data: t('ファイルの内容に問題があります', "The file's content is wrong"),
  'no-space': t('ホストのディスクに空きがありません', "The host's disk is full"),
  unauthorized: t('ログインし直してください', 'Log in again'),
  forbidden: t('この操作の権限がありません', 'You may not do this'),
  unreachable: t('接続できません。しばらくしてからやり直してください', 'No connection. Try again in a moment'),
  failed: t('処理に失敗しました', 'It failed'),
};

export const headlineOf = (error: Error): string => HEADLINES[error instanceof ApiError ? error.fault : 'failed'];

/** Shows nothing without an error. */
export function Failure({ error }: { error: Error | null | undefined }): ReactNode {
  if (!error) return null;
  return (
    <Alert color="red" icon={<CircleAlert />} title={headlineOf(error)}>
      {error.message && <span lang="en">{error.message}</span>}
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
