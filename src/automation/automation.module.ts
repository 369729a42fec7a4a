import { Module } from '@nestjs/common';
import { Receipts } from '../batch/receipts.service.js';
import { DirectoryModule } from '../directory/directory.module.js';
import { EntriesModule } from '../entries/entries.module.js';
import { QueueModule } from '../queue/queue.module.js';
import { AlertsController } from './alerts/alerts.controller.js';
import { Alerts } from './alerts/alerts.service.js';
import { Notifier } from './alerts/notifier.service.js';
import { Automation } from './automation.service.js';
import { JobFolders } from './jobs/job-folders.service.js';
import { Launcher } from './jobs/launcher.service.js';
import { RunCanceller } from './schedules/run-canceller.service.js';
import { RunWorker } from './schedules/run-worker.service.js';
import { Runs } from './schedules/runs.service.js';
import { Scheduler } from './schedules/scheduler.service.js';
import { SchedulesController } from './schedules/schedules.controller.js';
import { Schedules } from './schedules/schedules.service.js';
import { StepCheck } from './schedules/step-check.service.js';
import { StepRunner } from './schedules/step-runner.service.js';
import { SiteCheck } from './site-check.service.js';
import { Actions } from './triggers/actions.service.js';
import { FiringWorker } from './triggers/firing-worker.service.js';
import { FiringsController } from './triggers/firings.controller.js';
import { Firings } from './triggers/firings.service.js';
import { Forwarder } from './triggers/forwarder.service.js';
import { IndexPages } from './triggers/index-pages.service.js';
import { Reactions } from './triggers/reactions.service.js';
import { Watch } from './watch.service.js';

@Module({
  imports: [DirectoryModule, EntriesModule, QueueModule],
  controllers: [SchedulesController, FiringsController, AlertsController],
  providers: [
    ...[Automation, SiteCheck, Watch, JobFolders, Launcher, Alerts, Notifier],
    ...[Schedules, Scheduler, Runs, RunWorker, RunCanceller, StepCheck, StepRunner, Receipts],
    ...[Reactions, Firings, FiringWorker, Actions, Forwarder, IndexPages],
  ],
})
export class AutomationModule {}
