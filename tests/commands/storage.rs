//! Run folders on shares and full disks, and files that do not belong together.
