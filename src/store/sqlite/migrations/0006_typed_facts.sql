-- Each holds, as JSON, the facts that the words beside it were made of, so that a clerk can be told them in
-- another language. It is NULL in older rows. A file's findings have their facts inside their own JSON.
ALTER TABLE history ADD COLUMN reason_facts TEXT;
ALTER TABLE answers ADD COLUMN reason_facts TEXT;
ALTER TABLE refusals ADD COLUMN reason_facts TEXT;
ALTER TABLE files ADD COLUMN resolution_facts TEXT;
