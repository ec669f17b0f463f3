//! Every kind of remedy, and who is told of it.

use super::terms::SeenBy::{self, Everyone, Operator, Sender, Staff};
use crate::base::say::{Excerpt, kinds};
use crate::order::change::ChangeKind;
use crate::order::number::{FileId, QueueNumber, Seq};

kinds! {
    pub enum Remedy in remedy {
        /// The `help` of an operator's rule.
        Written { text: String } => Everyone,
        Required { condition: String } => Staff,

        // For an order that breaks a built-in rule.
        GiveId => Everyone,
        ShortenId { most: usize } => Everyone,
        MarkIdAsText { id: Excerpt } => Everyone,
        GiveDate => Everyone,
        GiveBuyer => Everyone,
        GiveAddress => Everyone,
        ListPlace => Operator,
        ListItem => Operator,
        ShipToBuyer => Operator,
        AskForAddress => Staff,
        AddLine => Everyone,
        OnlyForecasts => Everyone,
        GiveItemName => Everyone,
        GiveQuantity => Everyone,
        GivePrice => Everyone,
        RelaxPrice => Operator,
        TestOrdersSetting => Operator,

        // For amounts and values.
        AskWhichIsMeant => Staff,
        HoldByWarning => Operator,
        AskForCurrency => Staff,
        AskForUnit => Staff,
        AskIfOwnLine => Staff,
        AskHowToSplit => Staff,
        SplitByAddress => Everyone,
        WriteIsoDay => Everyone,
        WriteAgreedDay => Everyone,
        WriteDigits => Everyone,
        WriteEither { one: String, other: String } => Everyone,
        WriteNumbersAlike => Everyone,
        SetLocaleOf { source: String } => Operator,
        SetLocale => Operator,
        CorrectLocale => Operator,
        LocaleDoesNotDecide { locale: String } => Operator,
        LocaleDoesNotApply => Operator,
        PositiveFactor => Everyone,
        WriteFlag => Everyone,
        KeepOne => Everyone,
        SeeOriginal => Staff,
        GiveParts => Everyone,
        UseNote => Everyone,

        // For a document of the wrong kind or shape.
        NameIt { name: String } => Everyone,
        PutSideBySide => Everyone,
        SendOnlyOrders => Everyone,
        PassOn => Staff,
        ChangesSetting => Operator,
        WriteMapping => Operator,
        MappingsSelectNothing { tried: String } => Operator,
        RefusedByPath { mapping: String, path: String } => Operator,
        CheckPath => Operator,

        // For a file that cannot be read.
        SplitFile => Everyone,
        RaiseMaxFileSize => Operator,
        AvoidWidePaths => Operator,
        GiveMoreMemory => Operator,
        SendWhole => Everyone,
        SaveAsUtf8 => Everyone,
        NameEncoding => Operator,
        CorrectDeclaration => Everyone,
        DecideEncoding => Operator,
        DeclareEncoding => Everyone,
        Unpack => Everyone,
        UnpackOrExport => Everyone,
        SendAsXml => Everyone,
        ExportAsXml => Everyone,
        SaveAsText => Everyone,
        Decrypt => Everyone,
        MakeAnew => Everyone,
        CorrectJson => Everyone,

        // For a table, and for a shop's export.
        NameColumns => Everyone,
        QuoteCell => Everyone,
        CorrectSum => Everyone,
        CorrectEdi => Everyone,
        KeepSeparatorsOut => Everyone,
        RelaxEnvelope => Operator,
        AskIfLinesAreLost => Staff,
        WorkOutFormula => Everyone,
        FormatAsText => Everyone,
        LookInShop => Staff,
        ResumeIfRight => Staff,

        // For XML that is not well-formed.
        CloseSecret => Everyone,
        CorrectMarkup => Everyone,
        Remove => Everyone,
        RemoveInvisible => Everyone,
        RemoveOrComment => Everyone,
        RemoveHyphen => Everyone,
        WriteAs { text: String } => Everyone,
        WriteSpace => Everyone,
        WriteCharacter => Everyone,
        WriteInPlace => Everyone,
        WriteForExample { name: String, example: String } => Everyone,
        CloseWith { name: Excerpt } => Everyone,
        CloseQuote { quote: String } => Everyone,
        UseStraightQuotes => Everyone,
        UseOrdinarySpaces => Everyone,
        EscapeLessThan => Everyone,
        PutDeclarationFirst => Everyone,
        OneDocumentEach => Everyone,
        CheckProgram => Everyone,

        // For a conflict. The page offers the first three as buttons.
        Replace { file_id: FileId } => Operator,
        QueueAsNew { file_id: FileId } => Operator,
        TakeTheRest { file_id: FileId } => Operator,
        GiveOwnIds => Everyone,
        NewIdOrChange => Sender,
        EarlierHasFinished => Staff,
        EarlierIsDone => Staff,
        EarlierIsBeingCancelled => Staff,
        EarlierAwaitsDecision { seq: QueueNumber, change: ChangeKind } => Staff,
        EarlierIsStranded { seq: QueueNumber, why: String } => Staff,
        TellWhoGotIt { stages: String } => Staff,
        CancelOrResume => Staff,

        // For a change that is not taken.
        SendAlone => Everyone,
        SendApart => Everyone,
        KeptUntilOrderArrives => Everyone,
        AlterByHand => Staff,
        QueueAsOrder { file_id: FileId } => Operator,
        NothingWasChanged => Everyone,
        TellSenderAndDismiss => Staff,
        TellSenderAndDecline { seq: Seq } => Staff,
        DismissIfOnlyLate => Staff,
        UseHigherNumber => Sender,
    }
    pub fn seen_by(&self) -> SeenBy;
}

impl Remedy {
    /// Whether it is what the operator can do in place of the remedy before it.
    pub fn is_alternative(&self) -> bool {
        matches!(
            self,
            Self::ListPlace
                | Self::SetLocaleOf { .. }
                | Self::SetLocale
                | Self::CorrectLocale
                | Self::RaiseMaxFileSize
                | Self::AvoidWidePaths
                | Self::NameEncoding
                | Self::DecideEncoding
        )
    }
}
