// SPDX-License-Identifier: BSD-3-Clause-Clear
pragma solidity ^0.8.24;

/// @param signingKey Made for this epoch alone, and kept in the party's share.
struct KeyParty {
    address account;
    address signingKey;
    string url;
}

/// @param urls Of its workers, with spaces between.
struct Coprocessor {
    address account;
    string urls;
}

/// @param tolerated How many key parties may collude or lie.
/// @param quorum How many coprocessors must agree.
struct Committee {
    uint8 tolerated;
    KeyParty[] parties;
    uint8 quorum;
    Coprocessor[] coprocessors;
}

library Committees {
    uint256 private constant MOST_PARTIES = 10;
    uint256 private constant MOST_COPROCESSORS = 32;
    /// @dev Every client reads all URLs, so one operator must not be able to make that dear.
    uint256 private constant LONGEST_URLS = 2000;

    error CouncilCommitteeInvalid();
    error CouncilUrlsInvalid();

    function check(Committee memory committee) internal pure {
        uint256 parties = committee.parties.length;
        uint256 coprocessors = committee.coprocessors.length;
        address[] memory signingKeys = new address[](parties);
        for (uint256 i = 0; i < parties; ++i) {
            signingKeys[i] = committee.parties[i].signingKey;
            checkUrls(committee.parties[i].url);
        }
        for (uint256 i = 0; i < coprocessors; ++i) {
            checkUrls(committee.coprocessors[i].urls);
        }
        bool hasSizes = committee.tolerated > 0 && parties > 3 * uint256(committee.tolerated) && parties <= MOST_PARTIES
            && committee.quorum > 0 && committee.quorum <= coprocessors && coprocessors <= MOST_COPROCESSORS;
        if (
            !hasSizes || !_areDistinct(signingKeys) || !_areDistinct(partyAccounts(committee))
                || !_areDistinct(coprocessorAccounts(committee))
        ) revert CouncilCommitteeInvalid();
    }

    function checkUrls(string memory urls) internal pure {
        if (bytes(urls).length == 0 || bytes(urls).length > LONGEST_URLS) revert CouncilUrlsInvalid();
    }

    function partyAccounts(Committee memory committee) internal pure returns (address[] memory accounts) {
        accounts = new address[](committee.parties.length);
        for (uint256 i = 0; i < accounts.length; ++i) {
            accounts[i] = committee.parties[i].account;
        }
    }

    function coprocessorAccounts(Committee memory committee) internal pure returns (address[] memory accounts) {
        accounts = new address[](committee.coprocessors.length);
        for (uint256 i = 0; i < accounts.length; ++i) {
            accounts[i] = committee.coprocessors[i].account;
        }
    }

    /// @param seat Counts the key parties, and then the coprocessors.
    function accountAt(Committee memory committee, uint256 seat) internal pure returns (address account) {
        uint256 parties = committee.parties.length;
        return seat < parties ? committee.parties[seat].account : committee.coprocessors[seat - parties].account;
    }

    /// @dev Zero is refused too, since it is what a false signature recovers to.
    function _areDistinct(address[] memory addresses) private pure returns (bool distinct) {
        for (uint256 i = 0; i < addresses.length; ++i) {
            if (addresses[i] == address(0)) return false;
            for (uint256 j = 0; j < i; ++j) {
                if (addresses[i] == addresses[j]) return false;
            }
        }
        return true;
    }
}
