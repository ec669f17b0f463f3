//! The smaller facts that findings are made of.

use crate::base::say::kinds;

/// Who may be told a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeenBy {
    /// It holds nothing but what is in the sender's own file, or what the operator wrote for the sender.
    Everyone,
    /// The operator and the clerks. It may name our numbers, lists and other orders.
    Staff,
    /// It is about commands, settings or mappings.
    Operator,
    /// It would only puzzle our own people.
    Sender,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Operator,
    Clerk,
    Sender,
}

impl SeenBy {
    pub fn includes(self, audience: Audience) -> bool {
        match self {
            Self::Everyone => true,
            Self::Staff => audience != Audience::Sender,
            Self::Operator => audience == Audience::Operator,
            Self::Sender => audience == Audience::Sender,
        }
    }
}

kinds! {
    /// Why a date or a number cannot be read. The words complete a sentence that starts with the value.
    pub enum ValueFault in value {
        NoDate => SeenBy::Everyone,
        NoSuchDay => SeenBy::Everyone,
        UnknownMonth => SeenBy::Everyone,
        ShortYear => SeenBy::Everyone,
        YearOutside { first: u32, last: u32 } => SeenBy::Everyone,
        OtherCalendar { locale: String } => SeenBy::Staff,
        NotOfPattern { pattern: String } => SeenBy::Staff,
        NoNumber => SeenBy::Everyone,
        NotOfLocale { locale: String } => SeenBy::Staff,
        TooManyDigits => SeenBy::Everyone,
    }
    pub fn seen_by(&self) -> SeenBy;
}

kinds! {
    /// What a file is that is no plain text. Earlier releases also stored JSON, EDI and CSV as such.
    pub enum FileType in filetype {
        Zip,
        Archive { name: String },
        Compressed { name: String },
        Pdf,
        OldOffice,
        Picture,
        Rtf,
        Encrypted,
        Json,
        Edi,
        Csv,
        Gzip,
        Mail,
        Workbook,
        OtherOffice,
    }
}

kinds! {
    /// A piece of an XML document.
    #[derive(Copy)]
    pub enum Markup in markup {
        Prolog,
        Epilog,
        Tag,
        ClosingTag,
        Reference,
        Comment,
        Cdata,
        Instruction,
        Declaration,
        Doctype,
    }
}

kinds! {
    /// What XML's grammar asks for next.
    pub enum Expected in expected {
        Word { word: String },
        Space,
        SpaceOrEnd,
        Name,
        QuotedValue,
        DeclarationOrEnd,
    }
}
