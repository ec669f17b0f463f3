-- NULL if the bytes are as they came. Else they are one LZ4 block, which stands for this many.
ALTER TABLE originals ADD COLUMN whole_size INTEGER;

-- accepted_files is now filled after intake. It has all files up to this id.
INSERT INTO tallies SELECT kind, 'listed file', count FROM tallies WHERE kind = 'last' AND name = 'file';
