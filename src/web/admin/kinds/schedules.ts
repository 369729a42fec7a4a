import { t } from '../../kit/i18n.js';
import { below, field } from '../form/field.js';
import { jobTexts } from './actions.js';
import { idText, nameText } from './common.js';
import type { Kind } from './kind.js';

export const schedules: Kind = {
  name: 'schedules',
  section: 'schedules',
  title: t('スケジュール', 'Schedules'),
  description: t('決まった日時にコマンドやジョブを実行します。', 'Commands and jobs that run at set times.'),
  columns: ['id', 'name', 'cron', 'days', 'deadline', 'enabled'],
  fields: {
    id: idText('スケジュールID', 'Schedule ID'),
    name: nameText,
    enabled: field(
      ['自動実行', '「いいえ」なら、手動で起動したときだけ実行します。'],
      ['Enabled', 'No: it runs only when an operator starts it.'],
      { fallback: true },
    ),
    cron: field(
      ['実行時刻（cron）', '分 時 日 月 曜日 の順に、ホストの時間帯で書きます。30 22 * * * は毎日 22:30 です。'],
      ['Times (cron)', "Minute, hour, day, month and weekday, in the host's zone. 30 22 * * * is 22:30 every day."],
      { example: '30 22 * * *' },
    ),
    days: field(
      ['実行日', 'cron に合う日のうち、実行する日を絞ります。'],
      ['Days', 'Which of the days that fit the cron.'],
      {
        fallback: 'every',
        choices: {
          every: t('すべての日', 'Every day'),
          business: t('営業日', 'Business days'),
          'first-business': t('月初の営業日', 'First business day of the month'),
          'last-business': t('月末の営業日', 'Last business day of the month'),
        },
      },
    ),
    shift: field(
      ['休業日の振替', '休業日に当たった実行を、前か後の営業日に移します。'],
      ['On a closed day', 'Moves the run to the business day before or after.'],
      {
        choices: { before: t('前営業日', 'The day before'), after: t('翌営業日', 'The day after') },
      },
    ),
    calendar: field(
      ['カレンダー', '営業日を決めるカレンダーです。'],
      ['Calendar', 'It says which days are business days.'],
      { suggest: 'calendars', fallback: 'DEFAULT' },
    ),
    deadline: field(
      ['完了期限', 'この時刻（06:00）か時間（90m、2h）までに終わらなければアラートを出します。'],
      ['Deadline', 'An alert is raised unless it is done by this time (06:00) or within this long (90m, 2h).'],
      { example: '06:00' },
    ),
    missed: field(
      ['停止中に過ぎた実行', 'ホストが止まっている間に実行時刻を過ぎたときの扱いです。'],
      ['Missed times', 'For times that passed while the host was down.'],
      {
        advanced: true,
        fallback: 'run-once',
        choices: { 'run-once': t('起動後に 1 回実行', 'Run once'), skip: t('実行しない', 'Skip') },
      },
    ),
    preset: field(['ひな型', '実行時刻とステップを省略できます。'], ['Preset', 'Supplies the times and the steps.'], {
      advanced: true,
      choices: { 'daily-purge': t('毎日 4:30 に消去（fdel）', 'Purge (fdel) daily at 04:30') },
    }),
    run: field(
      ['ステップ', '上から順に実行します。send、recv、fdel などのコマンドか、ジョブです。'],
      ['Steps', 'Run in this order: a batch command such as send, recv or fdel, or a job.'],
      { example: 'send FLID=HACYUF AKSCD=*' },
    ),
    ...below('run', jobTexts),
  },
};

const SPAN = { example: '08-13..08-16' };
const WEEK = {
  mon: t('月', 'Mon'),
  tue: t('火', 'Tue'),
  wed: t('水', 'Wed'),
  thu: t('木', 'Thu'),
  fri: t('金', 'Fri'),
  sat: t('土', 'Sat'),
  sun: t('日', 'Sun'),
};

export const calendars: Kind = {
  name: 'calendars',
  section: 'calendars',
  title: t('カレンダー', 'Calendars'),
  description: t(
    'スケジュールが使う営業日と休業日です。カレンダーを指定しないスケジュールは DEFAULT を使います。',
    'The business days of schedules. One that names no calendar uses DEFAULT.',
  ),
  columns: ['id', 'name', 'weekend', 'publicHolidays', 'closed'],
  fields: {
    id: idText('カレンダーID', 'Calendar ID'),
    name: nameText,
    weekend: field(['定休日', '毎週休む曜日です。'], ['Weekend', 'The days that are closed every week.'], {
      fallback: ['sat', 'sun'],
      choices: WEEK,
    }),
    publicHolidays: field(
      ['祝日は休業', '国民の祝日と振替休日を休業日にします。'],
      ['Closed on public holidays', "Japan's public and substitute holidays."],
      { fallback: true },
    ),
    bankHolidays: field(
      ['年末年始は休業', '銀行と同じく 12 月 31 日から 1 月 3 日を休業日にします。'],
      ['Closed at New Year', 'From 31 December to 3 January, as banks are.'],
      { fallback: true },
    ),
    closed: field(
      ['休業日', '2027-08-13 はその日だけ、08-13 は毎年、08-13..08-16 は期間です。'],
      ['Closed days', '2027-08-13 is one day, 08-13 is every year, and 08-13..08-16 is a range.'],
      SPAN,
    ),
    open: field(
      ['臨時営業日', 'ほかの設定にかかわらず営業日にします。書き方は休業日と同じです。'],
      ['Open days', 'Business days, whatever else applies. Written as closed days are.'],
      SPAN,
    ),
  },
};
