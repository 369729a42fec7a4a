import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { Happening, type Subject } from '../entries/happenings.entity.js';
import type { AlertKind, AlertView, MoreAlerts } from './alerts/alert.schema.js';
import type { RunState, StepState } from './schedules/run.schema.js';
import type { StepDefinition } from './schedules/schedule.schema.js';
import type { FiringAction, FiringSource, FiringState } from './triggers/firing.schema.js';

/** The next due time of an enabled schedule. */
@Entity('schedule_plans')
export class SchedulePlan {
  @PrimaryColumn('text') schedule!: string;
  @Column('bigint', { nullable: true }) dueAt!: number | null;
  /** Every due time up to this one is dealt with. */
  @Column('bigint') plannedAt!: number;
}

/** A schedule and a due time have one row at most. */
@Entity('runs')
export class Run {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') schedule!: string;
  @Column('text') state!: RunState;
  @Column('bigint', { nullable: true }) dueAt!: number | null;
  @Column('text', { nullable: true }) startedBy!: string | null;
  /** Of the call that started it by hand. */
  @Column('text', { nullable: true }) commandId!: string | null;
  @Column('text', { nullable: true }) node!: string | null;
  @Column('bigint', { nullable: true }) startedAt!: number | null;
  @Column('bigint', { nullable: true }) endedAt!: number | null;
  @Column('bigint', { nullable: true }) deadlineAt!: number | null;
  /** `null` until the deadline has been looked at. */
  @Column('boolean', { nullable: true }) late!: boolean | null;
  @Column('text', { nullable: true }) skipped!: 'missed' | 'overlap' | null;
  @Column('text', { nullable: true }) error!: string | null;
  /** Its requests have IDs above the first and up to the second, which is `null` while steps run. */
  @Column('bigint', { nullable: true }) requestsAfter!: number | null;
  @Column('bigint', { nullable: true }) requestsUntil!: number | null;
  @Column('text', { nullable: true }) cancelledBy!: string | null;
}

@Entity('run_steps')
export class RunStep {
  @PrimaryColumn('bigint') runId!: number;
  @PrimaryColumn('integer') number!: number;
  /** As it was when the run was queued. */
  @Column('simple-json') definition!: { step: StepDefinition };
  @Column('text') state!: StepState;
  /** A UUID, to which a rerun may add a suffix. A command that is resumed after a crash keeps it, and so takes effect once. */
  @Column('text') commandId!: string;
  /** A rerun stands in for the step's failed requests up to this ID. */
  @Column('bigint') replacesUntil!: number;
  @Column('bigint', { nullable: true }) startedAt!: number | null;
  @Column('bigint', { nullable: true }) endedAt!: number | null;
  @Column('integer', { nullable: true }) exitCode!: number | null;
  @Column('text', { nullable: true }) error!: string | null;
  @Column('text') output!: string;
}

/** One action that is owed or done: of a trigger, an alert or an index page. */
@Entity('firings')
export class Firing {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') source!: FiringSource;
  @Column('text') rule!: string;
  @Column('text') event!: string;
  @Column('text') action!: FiringAction;
  /** Firings with the same action and target run one at a time. */
  @Column('text') target!: string;
  @Column('text') state!: FiringState;
  @Column('text', { nullable: true }) fileId!: string | null;
  @Column('simple-json') about!: { subject?: Subject; alert?: AlertView; more?: MoreAlerts };
  /** Random. Lets a receiver or a job know a repeat. */
  @Column('text') uid!: string;
  /** How many triggers' jobs led up to it. */
  @Column('integer') depth!: number;
  @Column('text', { nullable: true }) node!: string | null;
  @Column('integer') attempts!: number;
  @Column('text', { nullable: true }) rerunBy!: string | null;
  @Column('bigint') firedAt!: number;
  @Column('bigint') retryFrom!: number;
  @Column('bigint') notBefore!: number;
  @Column('bigint', { nullable: true }) endedAt!: number | null;
  @Column('integer', { nullable: true }) exitCode!: number | null;
  @Column('text', { nullable: true }) error!: string | null;
  @Column('text', { select: false }) output!: string;
}

@Entity('alerts')
export class Alert {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') kind!: AlertKind;
  /** Names a lasting condition, so that it is not reported over and over. */
  @Column('text', { nullable: true }) topic!: string | null;
  @Column('text') message!: string;
  @Column('bigint', { nullable: true }) request!: number | null;
  @Column('text', { nullable: true }) entry!: string | null;
  @Column('bigint', { nullable: true }) run!: number | null;
  @Column('bigint', { nullable: true }) firing!: number | null;
  @Column('bigint') raisedAt!: number;
  @Column('bigint', { nullable: true }) acknowledgedAt!: number | null;
  @Column('text', { nullable: true }) acknowledgedBy!: string | null;
}

export const automationEntities = [Happening, SchedulePlan, Run, RunStep, Firing, Alert];
